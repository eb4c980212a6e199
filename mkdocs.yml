# `make docs`. Paths in `nav` start at the top of the checkout, as tools/manual.py explains.
site_name: tsalbp
site_dir: site
strict: true
use_directory_urls: false  # so that the pages open from disk
theme: {name: readthedocs, highlightjs: false}  # which would come from the network
hooks: [tools/manual.py]
markdown_extensions: [tables, toc]
validation: {anchors: warn, absolute_links: warn, unrecognized_links: warn, nav: {omitted_files: ignore}}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options: {show_source: false, show_root_heading: true, show_bases: false, merge_init_into_class: true, members: false}

nav:
  - README.md
  - Balancing a line:
      - docs/solving.md
      - docs/tables.md
  - Comparing algorithms:
      - docs/tutorial.md
      - docs/studies.md
      - docs/instances.md
      - docs/tuning.md
      - docs/results.md
      - docs/analysis.md
      - docs/clusters.md
      - docs/papers.md
  - Adding an algorithm:
      - docs/solvers.md
      - docs/colonies.md
  - What we found:
      - docs/reproduction.md
      - docs/benchmarks.md
      - docs/best-known.md
  - Reference:
      - docs/algorithms.md
      - docs/formats.md
      - docs/data.md
      - docs/api.md
      - docs/signatures.md
  - Development:
      - docs/architecture.md
      - CONTRIBUTING.md
