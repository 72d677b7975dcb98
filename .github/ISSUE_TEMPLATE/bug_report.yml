name: Bug report
description: A warning is missing, is on the wrong line or blames the wrong package, or something else went wrong.
body:
  - type: textarea
    id: problem
    attributes:
      label: What happened, and what did you expect?
      placeholder: The squiggle is on main.js:3, but the deprecated call is on db.js:12.
    validations:
      required: true
  - type: textarea
    id: warning
    attributes:
      label: The warning, from Copy as Markdown
      description: >-
        In the Node Warnings panel, right-click the warning, choose **Copy as Markdown**, and paste the
        result here. It holds the message, your file names and the stack, so read it before you post it.
        If you used the command, paste the warning from `--format json`. If the warning is not listed,
        paste what Node printed.
    validations:
      required: false
  - type: textarea
    id: steps
    attributes:
      label: How can we see it too?
      description: >-
        Give the command or the launch configuration that starts the program, and the fewest files that
        show the problem.
    validations:
      required: true
  - type: textarea
    id: versions
    attributes:
      label: Versions
      value: |
        - Node Warnings:
        - Node:
        - Editor, or "the command":
        - Operating system:
        - Package manager:
    validations:
      required: true
  - type: textarea
    id: log
    attributes:
      label: The extension's log
      description: 'Run **Node Warnings: Show Log** from the Command Palette, and paste what it shows, if anything.'
      render: text
