//! `POST /v1/instances`: checks a map and stores it.

use std::sync::Arc;

use utoipa::ToSchema;

use super::{bids::AmountText, instances};
use crate::{
    catalog::{Naming, Size},
    formats::tables::{TableKind, UnitOptions},
    jobs::{self, LocatedMap},
    model::{Instance, InstanceName, ListedInstance},
    server::memory_for_call,
    web::{
        call::HttpCall,
        endpoint::HandlerResult,
        error::HttpError,
        fields::{BodyFields, required},
        upload::Upload,
    },
};

/// A map, its units, and a name for it.
#[derive(ToSchema)]
pub(in crate::web) struct LoadRequest {
    /// A name to use in place of the id.
    #[schema(value_type = Option<String>, pattern = "^[a-z0-9][a-z0-9._-]{0,62}$")]
    name: Option<InstanceName>,
    /// Whether to take the name over if it belongs to another map.
    #[schema(required = false)]
    replace: bool,
    /// The towns. Their order is part of the id.
    #[schema(value_type = Vec<TownRow>, min_items = 1)]
    towns: Upload,
    /// The rectangles that no road may touch.
    #[schema(value_type = Option<Vec<RegionRow>>)]
    regions: Option<Upload>,
    /// The ISO 4217 code of the bids' currency. It gives the instance units.
    #[schema(example = "EUR")]
    currency: Option<String>,
    /// How many decimals money has, if not as many as ISO 4217 says.
    #[schema(value_type = Option<u32>, maximum = 4)]
    money_decimals: Option<String>,
    /// The unit of the coordinates. It may be left out if their headings name it, as `x_km` does.
    #[schema(example = "km")]
    length_unit: Option<String>,
    /// The price of a `length_unit` of road, or of a multiple of it, as in `400000/km`.
    #[schema(value_type = Option<AmountText>)]
    road_price: Option<String>,
    /// Moves each town to the nearest multiple of this length, and each region's edges outward.
    #[schema(value_type = Option<AmountText>)]
    snap: Option<String>,
}

/// A point that must have an airport, or a road to one.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes what the reader of tables takes")]
struct TownRow {
    name: Option<String>,
    x: AmountText,
    y: AmountText,
}

/// A closed rectangle that no road may touch.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes what the reader of tables takes")]
struct RegionRow {
    name: Option<String>,
    min_x: AmountText,
    min_y: AmountText,
    max_x: AmountText,
    max_y: AmountText,
}

impl LoadRequest {
    fn read(call: &HttpCall) -> Result<Self, HttpError> {
        let mut fields = BodyFields::read(call)?;
        let request = Self {
            name: fields.text("name")?.map(|name| name.parse()).transpose()?,
            replace: fields.flag("replace")?,
            towns: required("towns", fields.table("towns")?)?,
            regions: fields.table("regions")?,
            currency: fields.text("currency")?,
            money_decimals: fields.text("money_decimals")?,
            length_unit: fields.text("length_unit")?,
            road_price: fields.text("road_price")?,
            snap: fields.text("snap")?,
        };
        fields.finish()?;
        Ok(request)
    }
}

/// A map that has been read but not checked, and the name that it is to have.
struct UncheckedLoad {
    located: LocatedMap,
    naming: Option<Naming>,
}

pub(in crate::web) async fn answer(call: Arc<HttpCall>) -> HandlerResult {
    let UncheckedLoad { located, naming } = call.run_blocking(read_map).await?;
    let shared = call.shared();
    let size = Size::of(&located.map);
    shared.limits.check_load(size, shared.catalog.budget(), memory_for_call(0))?;

    // The body and the readers are gone, so their memory goes to the build.
    let mut memory = call.memory.take_all().await.split_off(size.build_bytes());
    memory.grow_to(size.build_bytes()).await?;
    // The catalog would refuse a bad map too, but not by file and line.
    // The memory goes along, because the check runs to its end even if the client leaves.
    let check = move |_: &HttpCall| {
        located.check()?;
        Ok((located.map, memory))
    };
    let (map, memory) = call.run_blocking(check).await?;

    let name = naming.as_ref().map(|naming| naming.name.to_string());
    let instance = shared.catalog.load(map, memory, naming).await?;
    let Instance { id, town_count, region_count, .. } = instance;
    tracing::info!(%id, name, town_count, region_count, "loaded");

    call.set_instance_id(id);
    let listed = ListedInstance { id, names: name.into_iter().collect(), instance: Ok(instance) };
    instances::describe(&call, listed).await
}

fn read_map(call: &HttpCall) -> Result<UncheckedLoad, HttpError> {
    let request = LoadRequest::read(call)?;
    let units = UnitOptions {
        currency: request.currency,
        money_decimals: request.money_decimals,
        length_unit: request.length_unit,
        road_price: request.road_price,
        snap: request.snap,
    };
    let towns = request.towns.into_input(TableKind::Towns, call)?;
    let regions = request.regions.map(|regions| regions.into_input(TableKind::Regions, call));
    let located = jobs::read_map(towns, regions.transpose()?, &units, &call.reporter())?;
    call.keep_notes_as_warnings();

    let naming = request.name.map(|name| Naming { name, replace: request.replace });
    Ok(UncheckedLoad { located, naming })
}
