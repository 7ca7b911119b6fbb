from lexkit.cli import main

main(prog_name="lexkit")
