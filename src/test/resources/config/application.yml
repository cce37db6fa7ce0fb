logging.level:
  root: warn
