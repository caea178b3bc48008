# `make docs` builds the manual. A page that is missing from `nav`, or a broken link or anchor, fails the build.
site_name: ORAS manual
site_dir: build/docs
strict: true
use_directory_urls: false

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false # The theme would fetch it from another host.
  navigation_depth: 2

markdown_extensions:
  - toc: { permalink: "#" }

nav:
  - index.md
  - Guides:
      - guides/buyer.md
      - guides/seller.md
      - guides/owner.md
      - guides/site-developer.md
      - guides/operator.md
  - Reference:
      - reference/verdict.md
      - reference/look-ups.md
      - reference/sharing.md
      - reference/privacy.md
      - reference/communities.md
      - reference/files.md
      - reference/file-formats.md
      - reference/imports.md
      - reference/partners.md
      - reference/protocol.md
      - reference/adapters.md
      - api.md
      - reference/sites.md
      - reference/deployment.md
      - reference/moderation.md
      - reference/threats.md
      - reference/models.md
      - reference/personal.md
      - reference/architecture.md
      - reference/glossary.md
  - Research:
      - research/evidence.md
      - research/attacks.md
      - research/experiments.md
      - research/performance.md
