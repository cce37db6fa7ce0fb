logging.level:
  root: warn
  # A stopping server takes the tests' own threads for leaks.
  org.apache.catalina.loader: error
