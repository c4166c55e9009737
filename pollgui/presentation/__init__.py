"""How a model is shown: its colours, its units and views, and its inputs in words."""
