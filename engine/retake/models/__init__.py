"""Voice models and the maths they share."""
