"""What holds a plan back: causes as data, how they are found, and their words."""
