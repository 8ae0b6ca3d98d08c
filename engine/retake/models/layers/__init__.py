"""Network layers that several families share."""
