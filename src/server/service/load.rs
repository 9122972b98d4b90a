//! `LoadInstance` and `UploadInstance`.

use prost::Message;
use tonic::{Request, Status, Streaming};

use super::Service;
use crate::{
    api::{Encoded, Malformed, Piece, pb},
    catalog::{Error, Naming, Reservation, Size, offload_if},
    model::{Instance, Map, MapError, Units},
    server::memory::{CallMemory, memory_for_call},
};

/// A message up to this size is decoded in well under a millisecond, right on the async worker.
const INLINE_BYTES: usize = 128 << 10;

/// A map as far as it has arrived, and the memory that it takes.
struct Draft {
    map: Map,
    declared: Size,
    memory: Reservation,
    largest_message: usize,
}

impl Service {
    pub(super) async fn load(
        &self,
        request: Request<Encoded<pb::LoadInstanceRequest>>,
    ) -> Result<Instance, Status> {
        let decoder = Decoder::of(&request);
        let (fields, piece) = decoder.skim(request.into_inner()).await?;
        let naming = naming(&fields.name, fields.replace)?;
        let units = units(fields.units)?;
        self.admit(Size { name_bytes: 0, ..size_of_piece(&piece) }, piece.len())?;
        let draft =
            self.append(&decoder, self.new_draft(size_of_piece(&piece), units), piece).await?;
        self.commit(draft, naming).await
    }

    pub(super) async fn upload(
        &self,
        call: Request<Streaming<Encoded<pb::UploadInstanceRequest>>>,
    ) -> Result<Instance, Status> {
        let (decoder, mut requests) = (Decoder::of(&call), call.into_inner());
        let no_header = || Status::invalid_argument("an upload starts with its `header`");
        let (fields, mut piece) =
            decoder.skim(requests.message().await?.ok_or_else(no_header)?).await?;
        let header = fields.header.ok_or_else(no_header)?;
        let naming = naming(&header.name, header.replace)?;
        let declared = declared_size(&header)?;
        let units = units(header.units)?;
        self.admit(declared, 0)?;

        let mut draft = self.new_draft(declared, units);
        loop {
            let so_far = Size::of(&draft.map);
            let (towns, regions) = (so_far.towns + piece.towns, so_far.regions + piece.regions);
            if towns > declared.towns || regions > declared.regions {
                return Err(miscount(declared, "already", towns, regions));
            }
            draft = self.append(&decoder, draft, piece).await?;

            let Some(request) = requests.message().await? else {
                if (towns, regions) != (declared.towns, declared.regions) {
                    return Err(miscount(declared, "only", towns, regions));
                }
                return self.commit(draft, naming).await;
            };
            let fields;
            (fields, piece) = decoder.skim(request).await?;
            if fields.header.is_some() {
                return Err(Status::invalid_argument(
                    "an upload has one `header`, in its first request",
                ));
            }
        }
    }

    /// Refuses at once what is past a limit, or could never be built.
    fn admit(&self, size: Size, largest_message: usize) -> Result<(), Status> {
        if size.towns == 0 {
            return Err(Error::from(MapError::NO_TOWNS).into());
        }
        self.limits.check_instance(size)?;
        Ok(self
            .catalog
            .budget()
            .could_hold(size.build_bytes() + memory_for_call(largest_message))?)
    }

    fn new_draft(&self, declared: Size, units: Option<Units>) -> Draft {
        let mut map = Map::new();
        map.set_units(units);
        Draft {
            map,
            declared,
            memory: self.catalog.budget().empty_reservation(),
            largest_message: 0,
        }
    }

    /// Memory is reserved as the content arrives, so a declared count holds none.
    async fn append(
        &self,
        decoder: &Decoder,
        mut draft: Draft,
        piece: Piece,
    ) -> Result<Draft, Status> {
        draft.largest_message = draft.largest_message.max(piece.len());
        draft
            .memory
            .grow_to(Size::of(&draft.map).map_bytes() + size_of_piece(&piece).map_bytes())
            .await?;
        let bytes = piece.len();
        let append = move || {
            let counts = |size: Size| [size.towns, size.regions];
            draft.map.reserve(counts(size_of_piece(&piece)), counts(draft.declared));
            piece.append_to(&mut draft.map).map(|()| draft)
        };
        let draft = decoder.run(bytes, append).await?;
        let size = Size::of(&draft.map);
        self.admit(Size { towns: size.towns.max(1), ..size }, draft.largest_message)?;
        Ok(draft)
    }

    async fn commit(&self, draft: Draft, naming: Option<Naming>) -> Result<Instance, Status> {
        let name = naming.as_ref().map(|naming| naming.name.to_string());
        let instance = self.catalog.load(draft.map, draft.memory, naming).await?;
        let Instance { id, town_count, region_count, .. } = instance;
        tracing::info!(%id, name, town_count, region_count, "loaded");
        Ok(instance)
    }
}

/// Decodes a call's messages: large ones off the async workers, with their memory still counted.
struct Decoder(Option<CallMemory>);

impl Decoder {
    fn of<T>(request: &Request<T>) -> Self {
        Self(request.extensions().get().cloned())
    }

    async fn skim<T: Message + Default + 'static>(
        &self,
        request: Encoded<T>,
    ) -> Result<(T, Piece), Status> {
        self.run(request.len(), move || Piece::skim(request)).await
    }

    async fn run<T: Send + 'static>(
        &self,
        bytes: usize,
        decode: impl FnOnce() -> Result<T, Malformed> + Send + 'static,
    ) -> Result<T, Status> {
        let memory = self.0.clone();
        Ok(offload_if(bytes > INLINE_BYTES, move || (decode(), memory)).await?.0?)
    }
}

fn naming(name: &str, replace: bool) -> Result<Option<Naming>, Status> {
    Ok(if name.is_empty() { None } else { Some(Naming { name: name.parse()?, replace }) })
}

fn units(units: Option<pb::Units>) -> Result<Option<Units>, Status> {
    let units = units.map(Units::try_from).transpose();
    units.map_err(|error| Status::invalid_argument(format!("the units are invalid: {error}")))
}

fn size_of_piece(piece: &Piece) -> Size {
    Size { towns: piece.towns, regions: piece.regions, name_bytes: piece.max_name_bytes }
}

fn declared_size(header: &pb::UploadHeader) -> Result<Size, Status> {
    match (header.town_count.try_into(), header.region_count.try_into()) {
        (Ok(towns), Ok(regions)) => Ok(Size { towns, regions, name_bytes: 0 }),
        _ => Err(Status::invalid_argument("the header declares a negative count")),
    }
}

fn miscount(declared: Size, adverb: &str, towns: usize, regions: usize) -> Status {
    Status::invalid_argument(format!(
        "the header declares {} towns and {} regions, but {adverb} {towns} and {regions} have \
         arrived; nothing was stored",
        declared.towns, declared.regions
    ))
}
