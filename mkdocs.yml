site_name: peakload
site_description: Econometrics and counterfactuals for electricity markets
use_directory_urls: false
exclude_docs: "*.py"
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
hooks: [docs/hooks.py]
markdown_extensions: [tables, pymdownx.superfences, pymdownx.highlight]
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 2
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            merge_init_into_class: true
            docstring_options: { warnings: false }
nav:
  - Start: index.md
  - Who withheld?:
      - tutorials/who-withheld.md
      - models/withholding.md
      - models/markups.md
  - A new New York month:
      - tutorials/new-auction-month.md
      - models/spot.md
      - models/auction.md
      - models/auction-counterfactuals.md
  - What data centres cost:
      - tutorials/data-centres.md
      - models/entry.md
      - models/capacity-market.md
  - My own regression:
      - tutorials/own-regression.md
      - models/regressions.md
  - Other market rules:
      - tutorials/counterfactual.md
      - models/cournot.md
      - models/demand-curve.md
      - models/payments.md
      - models/options.md
      - models/duopoly.md
      - models/metering.md
  - A paper's table:
      - tutorials/replicate.md
      - scorecard.md
      - errata/index.md
      - errata/allcott-2012.md
      - errata/boom-schwenen-2011.md
      - errata/cramton-stoft-2005.md
      - errata/cramton-ockenfels-stoft-2013.md
      - errata/poletti-wright-2018.md
      - errata/schwenen-2011-ch1.md
      - errata/schwenen-2011-ch3.md
  - My data:
      - your-own-files.md
      - data-sources.md
      - reading-files.md
      - offers-and-curves.md
  - Reference:
      - verdicts.md
      - reports.md
      - glossary.md
      - columns.md
      - references.md
      - api/reports.md
      - api/solve.md
      - api/estimate.md
      - api/datasets.md
      - api/clean.md
      - api/ingest.md
      - api/errors.md
      - architecture.md
      - performance.md
      - changelog.md
