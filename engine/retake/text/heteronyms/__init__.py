"""Words that are spelt alike and said otherwise, and which reading a sentence calls for."""
