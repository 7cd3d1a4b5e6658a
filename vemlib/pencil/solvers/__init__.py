"""How a pencil is solved. Start with choose_solver.py, which calls dense.py or iterative.py."""
