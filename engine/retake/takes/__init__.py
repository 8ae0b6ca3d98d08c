"""From a change of text to its takes: plan, generate, cut, borrow or move, splice and rank."""
