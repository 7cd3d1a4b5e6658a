"""What goes beyond the paper: coefficients, other stabilisers, and the Steklov problem."""
