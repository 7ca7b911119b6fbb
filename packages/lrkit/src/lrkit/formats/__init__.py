"""Grammar readers. Each registers in the `lrkit.formats` group, and fills a `Definitions`."""
