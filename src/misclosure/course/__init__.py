"""The instructor's side, with a folder for each stage. `grading` lists the stages in order."""
