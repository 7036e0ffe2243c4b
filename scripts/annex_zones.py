"""The wind zones of the National Annexes by administrative unit [second-hand]. A split unit is in each of its zones."""

# Germany: the DIBt list of 2 June 2022, by state key and then by district key.
GERMAN_STATES = {
    "01": "2", "02": "2", "03": "2", "04": "3", "05": "1", "06": "1", "07": "1", "08": "1", "09": "1", "10": "1",
    "11": "2", "12": "2", "13": "2", "14": "2", "15": "2", "16": "2",
}  # fmt: skip
GERMAN_DISTRICTS = {
    "1": "03155 03255 03404 16054 16066 16069 16072",
    # Göttingen, now 03159, was 03152 and 03156.
    "1 2": "03152 03156 03159 03252 03254 03257 03459 05382 05562 05754 07111 07135 07137 07211 07231 07235 08335 "
    "08425 09173 09182 09187 09189 09190 09777 09780 16063",
    "2": "05114 05116 05154 05162 05166 05170 05314 05334 05358 05362 05366 05370 05515 05554 05558 05566 05570 05770 "
    "05915 07131 07232 07233 08426 08435 08436 08437 09162 09163 09174 09175 09179 09181 09184 09188 09761 09762 09764 "
    "09771 09772 09774 09775 09776 09778",
    "2 3": "03357 13072 13074",
    "2 3 4": "01055",
    "3": "01001 01058 01061 03356 03401 03403 03451 03458 13003",
    "3 4": "01056 01059 03359 03457 03461 13073",
    "4": "01051 01054 03352 03402 03405 03452 03455 03462 04012",
}

# France, by department number. The rest are in region 2.
FRENCH_DEPARTMENTS = {
    "1": "16 19 23 24 32 39 46 47 65 73 74 82 86 87",
    "1 2": "01 04 05 06 15 21 25 31 33 38 40 70 81",
    "1 2 3": "17",
    "2 3": "11 30 44 59 62 76 80",
    "3": "13 22 29 34 56 66 85",
    "3 4": "2A 2B",
}
FRENCH_OVERSEAS = {"GLP": "GUADELOUPE", "REU": "REUNION", "MTQ": "MARTINIQUE", "MYT": "MAYOTTE", "GUF": "GUYANE"}

# Italy, NTC 2018, by province and else by region. The rest of the peninsula is zone 3.
ITALIAN_AREAS = {
    "1": "Valle d'Aosta, Piemonte, Lombardia, Trentino-Alto Adige, Veneto, Friuli-Venezia Giulia",
    "2": "Emilia-Romagna",
    "4": "Sicily, Reggio Calabria",
    "5": "Sardegna",
    "7": "Liguria",
    "8": "Trieste",
}
SARDINIAN_LINE = (8.645, 38.865), (9.41, 41.23)  # Capo Teulada to La Maddalena [unverified]; zone 6 is west of it

# The Netherlands. The other provinces are area III.
DUTCH_AREA_II = ("Noord-Holland", "Groningen", "Friesland", "Flevoland", "Zuid-Holland", "Zeeland")
DUTCH_LINE = 52.53  # degrees north [unverified, about 3 km]; Noord-Holland beyond it is area I

# Belgium: the annex lists municipalities, and this is a summary by province. Zones are named by their speed.
BELGIAN_PROVINCES = {
    "25 26": "West Flanders, East Flanders",
    "25": "Antwerp, Limburg, Flemish Brabant, Walloon Brabant, Brussels",
    "24 25": "Hainaut",
    "23 24": "Namur, Liege",
    "23": "Luxembourg",
}

# Portugal: the Tagus estuary, roughly. The coastline leaves it out, and the annex may count its shore as coast.
TAGUS = [(-9.16, 38.70), (-9.09, 38.75), (-9.08, 38.83), (-8.98, 38.87), (-8.92, 38.77), (-9.02, 38.68), (-9.12, 38.64)]
