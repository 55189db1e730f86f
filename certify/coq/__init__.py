"""Write a certificate's eigenvalues as theorems for Coq. Nothing here is trusted, since Coq checks all of it."""
