"""What lrkit reports, as data: places in a text, errors, warnings and conflicts."""
