from equator_app.cli import main

main()
