"""The report's sections. Each module's `blocks` yields nothing if the result has nothing on its subject."""
