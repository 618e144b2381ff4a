"""What plans mean for customers: who is late, what a change displaces, remedies and promises."""
