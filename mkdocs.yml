site_name: sevi-edu
site_description: A solver for stochastic variational inequalities, and a machine audit of the paper behind it
docs_dir: tutorials
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
validation:
  anchors: warn
nav:
  - Home: index.md
  - audit.md
  - How to:
      - solving.md
      - checking.md
      - proving.md
      - testing.md
  - Reference:
      - trust.md
      - commands.md
      - measurements.md
      - architecture.md
