"""The sites and the ships' legs on an offline map."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import leg_lines, outage_text
from pdp_desktop.gui.views.common.plan_picture import PlanPicture, Spot
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.axes import round_step
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import CENTRE, LEFT, RIGHT
from pdp_desktop.gui.views.map import land
from pdp_desktop.gui.widgets.labels import count
from pdp_desktop.gui.widgets.sliced_task import SlicedTask
from pdp_desktop.sea.coast import CREDIT
from pdp_desktop.sea.globe import Floats
from pdp_desktop.tables.layout import SITES
from solver.case import Position, Site, SiteKind
from solver.plan import Action, Stop
from solver.verdict import Leg

MOST_SMOOTHED = 3000  # points of coast in view; smoothing more would hold up the window


@dataclass(frozen=True)
class Passage:
    ship: str
    leg: Leg
    ends: tuple[Position, Position]
    cargoes: frozenset[str]


class SeaMap(PlanPicture):
    title = "Map"

    def __init__(self, selection: Selection, decisions: Decisions | None = None) -> None:
        super().__init__(selection, decisions)
        self.passages: list[Passage] = []
        self.tracks: dict[tuple[Position, Position], Floats] = {}
        self.task = SlicedTask(self)
        self._sites: list[tuple[Site, Floats]] = []
        self._meridian = 0.0
        self._land: tuple[object, QPainterPath] = (None, QPainterPath())
        self._drawn: list[tuple[Passage, Floats]] = []
        self.plot = self.add_plot()
        self.plot.setAspectLocked(True)
        self.plot.setLimits(minXRange=0.2, maxXRange=720)

    def prepare(self) -> None:
        case = self.checked.case
        placed = [(site, site.position) for site in case.sites if site.position]
        self._meridian = land.middle_meridian([position.longitude for _, position in placed])
        self._sites = [(site, self._projected(position)) for site, position in placed]
        self.passages = []
        for voyage in self.checked.verdict.voyages:
            hold = frozenset(cargo.name for cargo in case.cargoes if cargo.on_board_of == voyage.ship)
            legs: list[tuple[Leg | None, Stop | None]] = [(call.leg, call.stop) for call in voyage.calls]
            for docking in reversed(voyage.dockings):
                legs.insert(docking.calls_before, (docking.leg, None))
            for leg, stop in [*legs, (voyage.last_leg, None)]:
                if (
                    leg
                    and (a := case.position(leg.origin))
                    and (b := case.position(leg.destination))
                    and a != b
                ):
                    self.passages.append(Passage(voyage.ship, leg, (a, b), hold))
                if stop:
                    hold = hold | {stop.cargo} if stop.action == Action.LOAD else hold - {stop.cargo}
        self.task.start(self._tracking())

    def export(self, path: Path) -> None:
        self.task.finish()
        super().export(path)

    def notice(self) -> str:
        if self._sites:
            return ""
        return "No site has coordinates, so there is no map." if self.checked.case.sites else super().notice()

    def legend(self) -> list[Mark]:
        marks = [self._site_mark(SiteKind.TERMINAL), self._site_mark(SiteKind.PLATFORM)]
        if self.passages:
            marks.append(Mark("Laden", Shape.LINE, self.colours.grey(0.6)))
            marks.append(Mark("Empty", Shape.DASHES, self.colours.grey(0.6)))
        if self.selection.ship:
            marks.append(Mark(self.selection.ship, Shape.LINE, self.colours.green))
        if self.selection.cargo:
            marks.append(Mark(self.selection.cargo, Shape.BAND, self.colours.purple))
        if missing := len(self.checked.case.sites) - len(self._sites):
            marks.append(Mark(f"Not shown: {count(missing, 'site')} without coordinates"))
        return marks + [mark for mark in self.alerts() if not mark.colour]

    def margins(self) -> tuple[float, float, float, float]:
        return 1, 0, 1, 1

    def follow_selection(self) -> None:
        self.refresh()

    def set_range(self) -> None:
        """The sites that are called at, or all of them until there is a plan."""
        visited = self.checked.visits_by_site
        points = [point for site, point in self._sites if site.name in visited or not visited]
        points += [self._projected(end) for passage in self.passages for end in passage.ends]
        if points:
            low, high = np.min(points, axis=0) - 0.2, np.max(points, axis=0) + 0.2
            self.plot.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0.05)

    def spot_at(self, point: QPointF) -> Spot | None:
        if spot := super().spot_at(point):
            return spot
        for passage, pixels in reversed(self._drawn):
            steps, offsets = np.diff(pixels, axis=0), np.array([point.x(), point.y()]) - pixels[:-1]
            shares = np.clip((offsets * steps).sum(axis=1) / ((steps**2).sum(axis=1) + 1e-9), 0, 1)
            if np.hypot(*(offsets - shares[:, None] * steps).T).min() < 4:
                lines = partial(leg_lines, self.checked, passage.ship, passage.leg)
                return Spot(QRectF(), lines, min(passage.cargoes, default=None), passage.ship)
        return None

    def draw(self, painter: QPainter) -> None:
        area, colours = self.area, self.colours
        low, high = np.array(self.plot.vb.viewRange()).T
        scale = max(area.width(), 1) / (high[0] - low[0])

        def pixels(points: Floats) -> Floats:
            return (points - (low[0], high[1])) * (scale, -scale) + (area.left(), area.top())

        painter.setClipRect(area)
        painter.fillRect(area, colours.tint(colours.blue, 0.08))
        if self._land[0] != (view := (*low, *high, scale)):
            self._land = (view, land.land_in(low, high, scale).translated(area.topLeft()))
        painter.setPen(QPen(colours.grey(0.42), 0))
        painter.setBrush(colours.tint(QColor("#a08c5a"), 0.22))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self._land[1].elementCount() < MOST_SMOOTHED)
        painter.drawPath(self._land[1])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._drawn = []
        for passage in sorted(self.passages, key=lambda passage: passage.ship == self.selection.ship):
            if (track := self.tracks.get(passage.ends)) is not None:
                shift = round((self._meridian - (track[0, 0] + track[-1, 0]) / 2) / 360) * 360
                self._drawn.append((passage, pixels(track + np.array([shift, 0]))))
        self._draw_passages(painter)
        self._draw_sites(painter, [(site, QPointF(*pixels(point))) for site, point in self._sites])
        self._draw_scale(painter, scale * math.cosh(math.radians((low[1] + high[1]) / 2)) / 60)

    def _draw_passages(self, painter: QPainter) -> None:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        colours, done = self.colours, set()
        for passage, pixels in self._drawn:
            own, laden = passage.ship == self.selection.ship, bool(passage.cargoes)
            if not own and (frozenset(passage.ends), laden) in done:
                continue
            done.add((frozenset(passage.ends), laden))
            line = QPolygonF([QPointF(x, y) for x, y in pixels.tolist()])
            if self.selection.cargo in passage.cargoes:
                painter.setPen(QPen(colours.purple, 6))
                painter.drawPolyline(line)
            colour = colours.green if own else colours.grey(0.3 if self.selection.ship else 0.55)
            painter.setPen(
                QPen(colour, 2 if own else 1, Qt.PenStyle.SolidLine if laden else Qt.PenStyle.DashLine)
            )
            painter.drawPolyline(line)
            longest = int(np.hypot(*np.diff(pixels, axis=0).T).argmax())
            if own and (step := QLineF(line.at(longest), line.at(longest + 1))).length() > 16:
                painter.setPen(QPen(colour, 2))
                for turn in (150, -150):
                    painter.drawLine(QLineF.fromPolar(7, step.angle() + turn).translated(step.pointAt(0.7)))

    def _draw_sites(self, painter: QPainter, sites: list[tuple[Site, QPointF]]) -> None:
        """Names go where they cover no other name and no site: the selected ship's first, then terminals."""
        visits, self.spots = self.checked.visits_by_site, []
        own = {visit.call.site for visit in self.checked.visits if visit.ship == self.selection.ship}
        sites = [(site, point) for site, point in sites if self.area.contains(point)]
        sites.sort(key=lambda pair: (pair[0].name not in own, pair[0].kind is SiteKind.PLATFORM))
        taken = [QRectF(point.x() - 3.5, point.y() - 3.5, 7, 7) for _, point in sites]
        for (site, _), box in reversed(list(zip(sites, taken, strict=True))):
            self._site_mark(site.kind).draw(painter, box)
            kind = f"DP {site.kind}" if site.dp else site.kind.capitalize()
            kind += f", {count(site.berths, 'berth')}" if site.berths else ""
            closures = map(outage_text, self.checked.case.closures_at(site.name))
            lines = (
                site.name,
                f"{kind}, {count(len(visits.get(site.name, ())), 'stop')}",
                *closures,
                *self.checked.own_lines(SITES, site.name),
            )
            self.spots.append(
                Spot(box.adjusted(-2, -2, 2, 2), partial(list, lines), ship=self.selection.ship)
            )
        for site, point in sites:
            width, line = min(self.text_width(site.name), 170) + 4, self.line
            sides = (6, -width - 6) if site.kind is SiteKind.PLATFORM else (-width - 6, 6)
            places = [(x, y) for y in (-line / 2, -line - 1, 1) for x in sides] + [(-width / 2, -line - 5)]
            for x, y in places:
                box = QRectF(point.x() + x, point.y() + y, width, line)
                if self.area.contains(box) and not any(box.intersects(other) for other in taken):
                    taken.append(box)
                    backing = QColor(self.colours.paper)
                    backing.setAlpha(190)
                    painter.fillRect(box, backing)
                    self.write(painter, box, site.name, CENTRE)
                    break

    def _draw_scale(self, painter: QPainter, pixels_per_mile: float) -> None:
        foot, muted = (
            self.area.adjusted(10, self.area.height() - self.line - 4, -8, -4),
            self.colours.grey(0.75),
        )
        miles = round_step(45 / pixels_per_mile)
        rule = QRectF(foot.left(), foot.top() + 4, miles * pixels_per_mile, 5)
        text = f"{miles:,g} nm"
        width = rule.width() + self.text_width(text) + 13
        painter.fillRect(QRectF(foot.left() - 4, foot.top(), width, foot.height()), self.colours.paper)
        Mark("", Shape.BRACKET, muted).draw(painter, rule)
        self.write(painter, foot.adjusted(rule.width() + 5, 0, 0, 0), text, LEFT, muted)
        self.write(painter, foot, CREDIT, RIGHT, muted)

    def _site_mark(self, kind: SiteKind) -> Mark:
        if kind is SiteKind.PLATFORM:
            return Mark("Platform", Shape.DISC, self.colours.blue)
        return Mark("Terminal", Shape.SQUARE, self.colours.orange)

    def _projected(self, position: Position) -> Floats:
        return land.project(np.array([position.latitude, land.near(position.longitude, self._meridian)]))

    def _tracking(self) -> Iterator[None]:
        for passage in self.passages:
            if passage.ends not in self.tracks:
                self.tracks[passage.ends] = land.track(*passage.ends)
                yield
        self.repaint_soon()
