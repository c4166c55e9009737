"""Which release this is, and what to cite. CITATION.cff says the same."""

VERSION = "3.0.0"

PAPER_AUTHORS = "M.A.A. Boon, E.M.M. Winands, I.J.B.F. Adan and A.C.C. van Wijk"
PAPER_TITLE = "Closed-form waiting time approximations for polling systems"
PAPER_DOI = "10.1016/j.peva.2010.12.004"
CITATION = (
    f"{PAPER_AUTHORS}. {PAPER_TITLE}. Performance Evaluation 68(3), 290–306, 2011. doi:{PAPER_DOI}"
)
BIBTEX = f"""\
@article{{boon2011closed,
  author = {{Boon, M. A. A. and Winands, E. M. M. and Adan, I. J. B. F. and van Wijk, A. C. C.}},
  title = {{{PAPER_TITLE}}},
  journal = {{Performance Evaluation}},
  volume = {{68}},
  number = {{3}},
  pages = {{290--306}},
  year = {{2011}},
  doi = {{{PAPER_DOI}}}
}}
"""
