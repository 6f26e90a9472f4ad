from misclosure.commands import main

raise SystemExit(main())
