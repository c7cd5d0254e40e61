repo:
  namespace: fugacity
