# Copied into every issue folder as _quarto.yml, beside bulletin.qmd and theme/.
project:
  type: default
  render:
    - bulletin.qmd

from: markdown-smart+east_asian_line_breaks

# The filter numbers and lays out figures and tables, so that both engines do it alike.
filters:
  - at: pre-ast
    path: theme/filter.lua

format:
  html:
    template: theme/page.html
    minimal: true
    theme: none
    section-divs: false
    html-math-method: mathml
    html-table-processing: none
  typst:
    template: theme/page.typ
    font-paths: theme/fonts
