"""A study's specification, and the stages that carry it out."""
