# The manual as a site: `mkdocs build --strict` writes it to site/, and it opens without a network.
site_name: femix-py
site_description: Nonlinear fibre-section analysis of reinforced concrete columns and frames
use_directory_urls: false

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.tabs, navigation.top]

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search

hooks: [docs/reference/hook.py]
extra_css: [site.css, reference/tables.css]
exclude_docs: |
  *.py
  __pycache__/

nav:
  - Home: index.md
  - Tutorials:
      - tutorial-cylinder.md
      - tutorial.md
      - retrofit.md
      - tutorial-earthquake.md
      - gallery.md
  - How-to:
      - Describe a model:
          - columns.md
          - frames.md
          - meshes.md
          - laws/choosing.md
          - calibration.md
      - Analyse it:
          - section-analysis.md
          - earthquakes.md
          - ground-motions.md
          - fragility.md
          - debugging.md
      - Read data and results:
          - tables.md
          - capacity.md
          - reports.md
          - frame-results.md
      - Run many:
          - api.md
          - batch.md
          - studies.md
      - Change the program:
          - code.md
          - adding-a-law.md
          - adding-an-element.md
  - Reference:
      - reference/index.md
      - conventions.md
      - upgrading.md
      - reference/running.md
      - reference/column-tests.md
      - reference/frames.md
      - reference/sections.md
      - reference/laws.md
      - reference/earthquakes.md
      - reference/retrofit.md
      - reference/measurements.md
      - reference/files.md
      - reference/studies.md
      - reference/commands.md
      - results.md
      - bibliography.md
  - Theory:
      - theory.md
      - failure.md
      - wraps.md
      - confinement-field.md
      - Material laws:
          - laws/concrete.md
          - laws/mander.md
          - laws/tied.md
          - laws/lam-teng.md
          - laws/varma.md
          - laws/kawashima.md
          - laws/lee-choi-cha.md
          - laws/li-fang.md
          - laws/chang-mander.md
      - Evidence:
          - validation-columns.md
          - validation-frames.md
          - validation-cylinders.md
          - validation-earthquakes.md
          - speed.md
