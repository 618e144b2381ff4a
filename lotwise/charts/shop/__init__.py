"""Charts of crews, stores and shelf life."""
