"""The review desk: a web application over the public functions.

`guard` lets requests in, and `work`, `deciding`, `shelf`, `offers` and `documents` answer them. A person's unsaved
corrections live in the page's form, so the server keeps nothing between requests but caches.
"""
