"""CSV and Excel files, their encodings, and typed numbers and angles.

Nothing here knows of surveys or courses.
"""
