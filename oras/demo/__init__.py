"""The demo: four invented communities, and six people in them whose stories are worth a look."""
