"""The numerical study of Boon, Winands, Adan and van Wijk, repeated with our own methods."""
