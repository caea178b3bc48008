"""The pages of a community's manager, under /manage/."""
