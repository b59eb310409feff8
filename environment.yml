# For conda and Binder. A test keeps this list in step with pyproject.toml.
name: mcbook
channels:
  - conda-forge
dependencies:
  - python=3.12  # Binder ignores a range.
  - cloudpickle>=3.0
  - ipykernel>=6.29
  - ipython>=8.24
  - ipywidgets>=8.1.5
  - jinja2>=3.1
  - jupyter_client>=8.6
  - jupyter_server>=2.14
  - jupyterlab>=4.3
  - jupytext>=1.16.4
  - markdown-it-py>=3.0
  - markupsafe>=2.1.5
  - matplotlib>=3.9.2
  - mdit-py-plugins>=0.4.2
  - nbclient>=0.10
  - nbformat>=5.10
  - numba>=0.61,<0.69
  - numpy>=2.1,<2.6
  - pillow>=10.4
  - psutil>=6.0
  - pygments>=2.18
  - pypdf>=5.0
  - pyzmq>=26.2
  - scipy>=1.15
  - tornado>=6.4.2
  - tqdm>=4.66
  - traitlets>=5.14
  - voila>=0.5.8,<0.6
  - pip
  - pip:
      - django-static-mathjax>=3.2.2.1,<4
      - sphinx-revealjs>=3.2,<4
      - .
