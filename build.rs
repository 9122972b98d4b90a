//! Generates the messages and stubs from the proto's descriptors, so that a build needs no `protoc`.
//!
//! The descriptors are committed, because building a proto compiler would add 6% to everybody's
//! first build. A checksum ties them to the proto, so the two cannot drift apart unnoticed.

use std::{env, error::Error, fmt::Write, fs, path::PathBuf};

use prost::Message;
use prost_build::{Config, Service, ServiceGenerator};
use prost_types::FileDescriptorSet;

const PROTO: &str = "proto/spanquote/v1/spanquote.proto";
const DESCRIPTORS: &str = "proto/descriptors.binpb";
const CHECKSUM: &str = "proto/descriptors.crc32";

/// Messages that can be large. Our stubs carry them as `api::Encoded`, so that their elements are
/// counted before they are expanded.
const BULK_MESSAGES: [&str; 5] = [
    "LoadInstanceRequest",
    "UploadInstanceRequest",
    "QuoteStreamRequest",
    "QuoteStreamResponse",
    "RankBidsRequest",
];

/// The parts of bulk messages that `api` also reads and writes itself.
const BULK_PARTS: [&str; 8] =
    ["Town", "Region", "Bid", "BidColumns", "Quote", "Cost", "Infeasible", "QuoteColumns"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");
    let out = PathBuf::from(env::var("OUT_DIR")?);

    #[cfg(feature = "_compile-proto")]
    compile_proto()?;
    let descriptors = read_descriptors()?;
    fs::write(out.join("fields.rs"), field_enums(&descriptors)?)?;

    let stubs = || tonic_prost_build::configure().build_transport(false);
    let our_stubs = stubs().codec_path("crate::api::MessageCodec").service_generator();
    Config::new()
        .service_generator(Box::new(EncodedStubs(our_stubs)))
        .compile_fds(descriptors.clone())?;

    // Tests and the benchmark talk to the server through stock stubs, as an outside client would.
    let stock = out.join("stock");
    fs::create_dir_all(&stock)?;
    stubs().out_dir(stock).generate_default_stubs(true).compile_fds(descriptors)?;
    Ok(())
}

/// Rewrites the descriptors and their checksum, unless they are right already.
#[cfg(feature = "_compile-proto")]
fn compile_proto() -> Result<(), Box<dyn Error>> {
    let mut compiler = protox::Compiler::new(["proto"])?;
    compiler.include_source_info(true).open_file(PROTO)?;
    let descriptors = compiler.encode_file_descriptor_set();
    let checksum = format!("{}\n", checksum_with_proto(&descriptors)?);

    for (path, content) in [(DESCRIPTORS, descriptors), (CHECKSUM, checksum.into_bytes())] {
        if !fs::read(path).is_ok_and(|old_content| old_content == content) {
            fs::write(path, content)?;
        }
    }
    Ok(())
}

fn read_descriptors() -> Result<FileDescriptorSet, Box<dyn Error>> {
    let descriptors = fs::read(DESCRIPTORS)?;
    if fs::read_to_string(CHECKSUM)?.trim() != checksum_with_proto(&descriptors)? {
        let remedy = "run `cargo check --features _compile-proto`";
        return Err(format!("{DESCRIPTORS} does not match {PROTO}; {remedy}").into());
    }
    Ok(FileDescriptorSet::decode(descriptors.as_slice())?)
}

/// The checksum of `descriptors` and the proto together, whichever line endings Git gave the proto.
fn checksum_with_proto(descriptors: &[u8]) -> Result<String, Box<dyn Error>> {
    let proto = fs::read_to_string(PROTO)?.replace("\r\n", "\n");
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(descriptors);
    checksum.update(proto.as_bytes());
    Ok(format!("{:08x}", checksum.finalize()))
}

/// tonic's generator, with each bulk message wrapped in `api::Encoded`.
struct EncodedStubs(Box<dyn ServiceGenerator>);

impl ServiceGenerator for EncodedStubs {
    fn generate(&mut self, mut service: Service, code: &mut String) {
        for method in &mut service.methods {
            for message in [&mut method.input_type, &mut method.output_type] {
                if BULK_MESSAGES.contains(&message.as_str()) {
                    *message = format!("crate::api::Encoded<super::{message}>");
                }
            }
        }
        self.0.generate(service, code);
    }

    fn finalize(&mut self, code: &mut String) {
        self.0.finalize(code);
    }
}

/// The code of `api::fields`: a call of its macro for each message that `api` reads itself.
fn field_enums(descriptors: &FileDescriptorSet) -> Result<String, Box<dyn Error>> {
    let mut code = String::new();
    for name in BULK_MESSAGES.iter().chain(&BULK_PARTS) {
        let mut messages = descriptors.file.iter().flat_map(|file| &file.message_type);
        let message = messages
            .find(|message| message.name() == *name)
            .ok_or(format!("the proto has no message {name}"))?;
        write!(code, "field_enum!({name}Field {{")?;
        for field in &message.field {
            let (initial, rest) = field.json_name().split_at(1);
            write!(code, " {}{rest} = {},", initial.to_uppercase(), field.number())?;
        }
        writeln!(code, " }});")?;
    }
    Ok(code)
}
