"""Instances, plans and curves, from the server's messages."""

from collections.abc import Sequence
from decimal import Decimal

from spanquote._amounts import Scale
from spanquote._model import (
    Curve,
    CurveSegment,
    Instance,
    ListedInstance,
    Plan,
    Quote,
    Region,
    Road,
    Town,
    Units,
)
from spanquote.v1 import spanquote_pb2 as pb


def read_instance(message: pb.Instance) -> Instance:
    return Instance(
        id=message.id,
        town_count=message.town_count,
        region_count=message.region_count,
        min_airports=message.min_airports,
        units=_read_units(message.units) if message.HasField("units") else None,
    )


def _read_units(message: pb.Units) -> Units:
    road_price = Scale(message.money_decimals).to_amount(message.road_price)
    return Units(
        length_unit=message.length_unit,
        length_decimals=message.length_decimals,
        currency=message.currency,
        money_decimals=message.money_decimals,
        road_price=Decimal(road_price) if road_price else None,
        road_price_per=message.road_price_per or 1,
    )


def read_listed_instance(message: pb.ListedInstance) -> ListedInstance:
    return ListedInstance(
        id=message.instance.id,
        names=list(message.names),
        instance=None if message.problem else read_instance(message.instance),
        problem=message.problem,
    )


def read_plan(instance: Instance, quote: Quote, parts: Sequence[pb.GetPlanResponse]) -> Plan:
    length = Scale.of_lengths(instance.units).to_amount

    def town(message: pb.Town) -> Town:
        return Town(length(message.x), length(message.y), message.name)

    def road(message: pb.Road) -> Road:
        return Road(town(message.start), town(message.end), length(message.length))

    def region(message: pb.Region) -> Region:
        return Region(
            min_x=length(message.min_x),
            min_y=length(message.min_y),
            max_x=length(message.max_x),
            max_y=length(message.max_y),
            name=message.name,
        )

    return Plan(
        instance=instance,
        quote=quote,
        airports=[town(message) for part in parts for message in part.airports],
        roads=[road(message) for part in parts for message in part.roads],
        regions=[region(message) for part in parts for message in part.regions],
    )


def read_curve(instance: Instance, parts: Sequence[pb.GetCostCurveResponse]) -> Curve:
    money = Scale.of_money(instance.units).to_amount
    length = Scale.of_lengths(instance.units).to_amount

    def segment(message: pb.CurveSegment) -> CurveSegment:
        return CurveSegment(
            from_airport_cost=money(message.from_airport_cost),
            airports=message.airports,
            road_length=length(message.road_length),
            road_cost=money(message.road_cost) if instance.units else message.road_length,
        )

    return Curve(instance, [segment(message) for part in parts for message in part.segments])
