"""From the arrays that users bring to a valid mesh. Start with polygons.py or solids.py."""
