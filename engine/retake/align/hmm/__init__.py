"""A search over pocketsphinx's acoustic model that allows for mistakes in the text.

pocketsphinx's own search can skip no word on its way down to phones, and it scores only the sounds that it expects,
so it cannot tell that something else was said.
"""
