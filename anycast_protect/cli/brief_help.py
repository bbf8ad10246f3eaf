"""What `solve -h` prints: the common options, on one screen."""

SOLVE = """\
Usage: anycast-protect solve [OPTIONS] NETWORK

  Find the capacity that each link needs to survive any single failure.

  NETWORK is a workbook or a table of links, a map in GeoJSON or KML, an SNDlib
  or GraphML file, the bundled eu-base, or a case.toml with a whole command.

Common options:
  --servers A,B,C         The nodes with a data centre.
  --demands FILE          A table of source and volume, and perhaps target.
  --requests N            Or draw N requests of one unit at random.
  --unit X                The volume of one unit: 10 for circuits of 10 Gb/s.
  --failures LIST         Any of link (default), node, site, arc, double-link.
  --scheme NAME           spr-a (default): any server may serve a request, and
                          its backup may go to another. csp-a: to the same.
  --cost hops|km          What a unit on a link costs. Default: hops.
  --modules SIZE:PRICE,.. Buy capacity in these modules.
  --installed FILE        Build on an earlier plan, or a table of circuits.
  --growth X              Multiply the traffic: 1.4 is 40% more.
  --routing shortest      Route as IP routers do, by the links' --metric.
  --transponders FILE     Buy these transponders, or those of 'example'.
  --wavelengths N|fewest  Plan lightpaths that keep their wavelength.
  --time-limit SECONDS    Stop by then, with the best plan so far.
  -o FILE                 Write .html to look at, .xlsx to send, .json to keep,
                          or .geojson, .kml, .graphml, .csv, .png, .svg, .pdf.
  --json                  Print JSON in place of the summary.
  --help                  Show all options.

Examples:
  Try it on a bundled network, and open plan.html:
    anycast-protect solve eu-base --requests 400 -o plan.html

  Order 100G and 400G modules for a workbook of cities, links and traffic:
    anycast-protect solve network.xlsx --unit 10 --modules 100:4,400:10 \\
        -o order.xlsx -o plan.json"""
