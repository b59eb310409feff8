"""The kinds of data in a cell's output that both its writers and its readers must name."""

VERDICT = "application/vnd.mcbook.verdict+json"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
