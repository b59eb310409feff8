"""The course in a browser without JupyterLab: slide decks, live or not, and the static site."""
