"""Methods. Only these offer strategies, prove bounds and decide when to give up."""
