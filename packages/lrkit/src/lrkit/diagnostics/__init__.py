"""What lrkit reports, as data: places in a text, errors, warnings with their codes, and conflicts."""
