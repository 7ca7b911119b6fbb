"""A local web page for learning LR parsing and debugging a grammar. It calls only the public API.

The page, in `static/`, posts questions: each has a topic, such as "tokens", and the texts of both
editors. `server` receives them once `guard` has checked where they come from. `worker` passes them to
a child process, in which `answers` computes the JSON to send back. `examples` is the page's menu.
"""
