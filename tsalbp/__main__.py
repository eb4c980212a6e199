from tsalbp.cli.main import main

raise SystemExit(main())
