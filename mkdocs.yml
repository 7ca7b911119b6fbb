site_name: lexkit, lrkit and treekit
site_description: A parsing toolkit for Python
# Links then work in a folder of files as well as on a server.
use_directory_urls: false

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, navigation.footer, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

# Of the examples, only the source files that pages link to are published.
exclude_docs: |
  /examples/**/*.md
  __pycache__/
  *.egg-info/
  build/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [packages/lexkit/src, packages/lrkit/src, packages/treekit/src]
          options:
            filters: ["!^_"]
            heading_level: 2
            members_order: source
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            separate_signature: true

nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - Guides:
      - Parsing: parsing.md
      - Lexing: lexing.md
      - Trees: trees.md
      - Queries and rewriting: queries.md
      - Automata, tables and traces: textbook.md
      - The workbench: workbench.md
  - How to:
      - Fix a conflict: conflicts.md
      - Recover from errors: errors.md
      - Feed back to the lexer: feedback.md
      - Move from Bison, PLY or Lark: other-formats.md
      - Get speed from a grammar: speed.md
      - Embed a parser: embedding.md
      - Write a plugin: plugins.md
      - Teach a course: teaching.md
  - Reference:
      - The .lr format: grammar.md
      - Command lines: command-line.md
      - Python API: api.md
      - Ready languages: languages.md
      - The C lexer: c-lexer.md
      - Limits: limits.md
      - Glossary: glossary.md
  - Architecture: architecture.md
  - Benchmarks: benchmarks.md
  - Contributing: contributing.md
