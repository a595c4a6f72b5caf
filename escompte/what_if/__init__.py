"""What would happen otherwise, or later: transfers, targets and the outlook. It makes studies, and values none."""
