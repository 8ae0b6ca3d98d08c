"""The controls of a recording that has several tracks."""
