"""The demo: three invented communities, and five people in them whose stories are worth a look."""
