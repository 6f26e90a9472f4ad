"""What a returned file is, and whose.

`collecting` finds the files, `reading` opens each, and `sorting` says which sheet it is.
`matching` alone decides whose it is, from the ID inside and from what `naming` finds in its path.
"""
