title: relcore
author: The relcore developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, benchmarks, book, data, dist, relcore, report, tests]
bibtex_bibfiles: [chapters/references.bib]

execute:
  # The cache would not notice a change in relcore.
  execute_notebooks: force
  run_in_temp: true
  timeout: 600
  stderr_output: warn

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

latex:
  use_jupyterbook_latex: false

sphinx:
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions:
    book.extension: .
  recursive_update: true
  config:
    project: relcore
    language: en
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_code_prompt_show: "Show code"
    nb_code_prompt_hide: "Hide code"
    # The single page becomes the PDF, where a slider is shown as a picture.
    nb_mime_priority_overrides: [[singlehtml, image/png, 1]]
    suppress_warnings: [mystnb.unknown_mime_type]
    bibtex_default_style: unsrt
    # Our equation (3-2) must not be taken for a paper's (3.2).
    math_numsep: "-"
    copybutton_prompt_text: '>>> |\.\.\. |\$ '
    copybutton_prompt_is_regexp: true
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_ivar: true
    add_module_names: false
    toc_object_entries: false
    html_use_index: false
    html_domain_indices: false
    html_theme_options:
      navbar_persistent: []
      use_fullscreen_button: false
