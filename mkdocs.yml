site_name: qubo_mip
strict: true
hooks: [docs/tools/site_hooks.py]
exclude_docs: |
  /conftest.py
  /tools/
  __pycache__/
not_in_nav: |
  /examples/
  /qubo_mip/
validation:
  anchors: warn
theme:
  name: readthedocs
  highlightjs: false
extra_css: [site.css]
markdown_extensions:
  - codehilite: {noclasses: true, guess_lang: false}
  - toc: {permalink: true}
nav:
  - index.md
  - tutorial.md
  - How to:
      - Solve a problem: usage.md
      - Add constraints, or bring a model: models.md
      - Come from another package: coming-from.md
      - Solve a QUBO made with penalties: penalties.md
      - Get several solutions: pools.md
      - Choose a method: qubo-methods.md
      - Run a long search: long-searches.md
      - Certify a result: certificates.md
      - Compare formulations: comparing.md
  - Problems:
      - applications/covers.md
      - applications/maxsat.md
      - applications/clustering.md
      - applications/colouring.md
      - applications/binarization.md
      - applications/circuits.md
      - conflicts.md
      - bottleneck.md
      - quadratic.md
  - Reference:
      - Python: reference.md
      - guarantees.md
      - formats.md
      - stored-files.md
      - certificate-format.md
      - Formulations:
          - QUBO: models/qubo/README.md
          - Trees with conflicts: models/mstc/README.md
          - Assignments with conflicts: models/apc/README.md
          - Knapsacks with conflicts: models/kpc/README.md
          - Bottlenecks: models/bottleneck/README.md
          - Sums: models/quadratic/README.md
  - Background:
      - performance.md
      - published-figures.md
      - architecture.md
