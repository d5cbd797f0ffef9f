"""The dock and the options page. The dock runs the registered algorithms."""
