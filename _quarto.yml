# `make docs` writes each notebook in nbs/ as a page, puts this file beside them, and renders that.
# Paths are relative to nbs/. A section's pattern takes in its pages in the order of their numbers.
project:
  type: website
  output-dir: _docs

website:
  title: mixfcr
  page-navigation: true
  sidebar:
    style: docked
    search: true
    collapse-level: 1
    contents:
      - href: index.qmd
        text: Overview
      - section: Tutorials
        contents: tutorials/*
      - section: Explorers
        contents: explore/*
      - section: The paper's theory
        contents: theory/0*
      - section: Beyond the paper
        contents: theory/1[0-4]_*
      - section: Making it fast
        contents: theory/1[5-9]_*
      - section: Evidence
        contents: studies/*
      - section: "The code: intervals"
        contents: api/2*
      - section: "The code: simulation"
        contents: api/3[01]_*
      - section: "The code: tables"
        contents: api/3[2-9]_*
      - section: "The code: pictures"
        contents: api/4*
      - section: Look up
        contents: 8*

format:
  html:
    theme: default
    css: site.css
    toc: true
    fontsize: 16px
