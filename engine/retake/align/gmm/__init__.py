"""pocketsphinx's acoustic model. It knows each phone among its neighbours, and so where it ends, but not noise."""
