"""Synthetic lists as planners keep them."""

from datetime import datetime

from openpyxl import Workbook

FLEET = [
    ["Tanker", "Summer DWT", "Sea cons (mt/d)", "Port cons (mt/d)", "Open at", "Open date", "Owner"],
    ["Aurora", 105_000, 48, 11, "Santos", datetime(2027, 1, 3, 6), "Own"],
    ["Boreal", 150_000, 60, 13, "Sao Sebastiao", datetime(2027, 1, 4), "Chartered"],
    ["Cruzeiro", 72_000, 34, 7, "P-58", datetime(2027, 1, 4, 12), "Own"],
]
DEMAND = [
    ["Lifting programme"],
    [],
    ["Parcel no.", "Grade", "Loadport", "Disport", "Qty (kbbl)", "L/C"],
    ["J-01", "Medium", "P-50", "São Sebastião", 300, "6-8 Jan"],
    ["J-02", "Light", "P-58", "São Sebastião", 350, "07/09 jan"],
    ["J-03", "Medium", "P50", "Suape", 250, "12-14 Jan"],
    ["J-04", "Light", "P-58", "S. Sebastião", 400, "18-20 Jan"],
    ["J-05", "Medium", "P-50", "Angra dos Reis", 300, "30 Jan-2 Feb"],
    ["Total", None, None, None, 1600],
]
FROTA = (
    "Embarcação;Capacidade de carga (m³);Consumo em viagem (t/dia);Consumo no porto (t/dia);Classe DP;"
    "Posição atual;Data de disponibilidade\n"
    "Aurora;110.000;48,5;11,2;DP2;Tramandaí;03/01/2027 06:00\n"
    "Boreal;160.000;60,1;13;convencional;Tebar;04/01/2027 00:00\n"
)
CARGAS = (
    "Origem;Destino;Qtd. (m³);Janela de carga;Janela de descarga;Observações\n"
    "FPSO Alfa;Tramandaí;50000;13 a 15/01;16 a 22/01;urgente\n"
    "FPSO Beta;Tebar;60000;17 a 19/01;18 a 26/01;\n"
)


def written(path, rows=None, **sheets):
    if isinstance(rows, str):
        path.write_text(rows, encoding="utf-8")
        return path
    book = Workbook()
    book.remove(book.active)
    for title, lines in (sheets or {"Sheet1": rows}).items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(path)
    return path


def headed(rows, **headings):
    return [[headings.get(cell, cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
