//! The proofs pass on right cores, and fail on planted faults. `scripts/check-proofs` tries more of both.

use crate::corpus::has_tool;
use crate::specs;
use ricemill_golden::Spec;
use ricemill_hdl::{Core, GeneratedFile};
use ricemill_sim::proof::{Finding, Method, Proof, Property, Theorems, Verdict};

fn proof(config: &str, property: Property) -> Option<Proof> {
    let proof = Proof::new(&Spec::from_toml(config).unwrap(), property).unwrap().unwrap();
    (has_tool("yosys") && has_tool("z3")).then_some(proof)
}

fn core(config: &str) -> Core {
    Core::top_of(&Spec::from_toml(config).unwrap()).unwrap()
}

fn edit(sources: &mut [GeneratedFile], file: &str, right: &str, wrong: &str) {
    let file =
        sources.iter_mut().find(|source| source.path.ends_with(&format!("{file}.v"))).unwrap();
    assert!(file.text.contains(right), "{right}\n{}", file.text);
    file.text = file.text.replace(right, wrong);
}

/// What these theorems say of the core once each (file, right, wrong) has been applied.
fn prove(config: &str, names: &[&str], edits: &[(&str, &str, &str)]) -> Vec<Finding> {
    let core = core(config);
    let mut sources = core.verilog();
    edits.iter().for_each(|(file, right, wrong)| edit(&mut sources, file, right, wrong));
    let findings = Theorems::new(&core).prove(&sources, names).unwrap();
    assert!(names.is_empty() || findings.len() == names.len());
    findings
}

/// It has every stage that has a theorem, but for the serial packer.
const EVERY_STAGE: &str = "preset = 'auto'\nwidth = 5\nchannels = 2\npacket = 3\nrestart = 6\ndead-bits = 2\n\
    out-width = 8\ninput-fifo = 3\nweights = [[65536], [-65536, 131072]]";
const SERIAL: &str = "preset = 'imu-tiny'\nwidth = 4\nchannels = 16\nreset = 'async'";
const SERIAL_THEOREMS: [&str; 3] = ["channels", "choose_k", "pack"];
const BLOCK: &str = "width = 4\nhost = 'apb'\nhost-fifo = 12";

#[test]
fn every_theorem_holds() {
    for (config, names, open) in [
        (EVERY_STAGE, &[][..], &["losses"][..]),
        (SERIAL, &SERIAL_THEOREMS, &[]),
        (BLOCK, &[], &["lone_resets", "settings", "stream"]),
    ] {
        let findings = if has_tool("yosys") { prove(config, names, &[]) } else { return };
        let unproved = findings.iter().filter(|finding| finding.verdict != Verdict::Proved);
        assert_eq!(Vec::from_iter(unproved.map(|finding| &*finding.name)), open, "{findings:#?}");
    }
}

/// The equivalence would catch each fault, so it is left out.
#[test]
fn each_theorem_fails_on_a_fault_in_its_stage() {
    let mut missed = Vec::new();
    for (config, theorem, file, right, wrong) in [
        (
            EVERY_STAGE,
            "fifo",
            "fifo",
            "ram_read_address = read_slot_q",
            "ram_read_address = write_slot_q",
        ),
        (EVERY_STAGE, "intake", "intake", "last_seen_q <= ", "last_seen_q <= 1'b0 & "),
        (EVERY_STAGE, "codec_stalls", "map", "moves_q)", "moves_q | 1'b1)"),
        (EVERY_STAGE, "codec_enable", "input", " | next_has_beats)", ")"),
        (EVERY_STAGE, "codec_enable", "input", " & next_open;", ";"),
        (EVERY_STAGE, "packer_enable", "pack", " | next_has_beats)", ")"),
        (EVERY_STAGE, "position", "input", "OLDEST_AGE = 3'd4", "OLDEST_AGE = 3'd3"),
        (EVERY_STAGE, "channels", "baseline", "mean_q <= {", "mean_q <= ~{"),
        (EVERY_STAGE, "history", "history", "input_first_frame_q ?", "1'b0 ?"),
        (EVERY_STAGE, "candidate_1", "predict1", " - ", " + "),
        (EVERY_STAGE, "baseline", "baseline", " - ", " + "),
        (EVERY_STAGE, "switch", "switch", " < ", " <= "),
        (
            EVERY_STAGE,
            "wasted_bits",
            "dead_bits",
            "LARGEST_SAMPLE = 5'd15",
            "LARGEST_SAMPLE = 5'd14",
        ),
        (EVERY_STAGE, "map", "map", " + ~", " - "),
        (EVERY_STAGE, "choose_k", "choose_k", " - ", " + "),
        (EVERY_STAGE, "code", "rails", "SMALLEST_SAMPLE = 5'd16", "SMALLEST_SAMPLE = 5'd17"),
        (EVERY_STAGE, "sent", "modes", "BEFORE_RUN = 4'd15", "BEFORE_RUN = 4'd14"),
        (EVERY_STAGE, "crc_timing", "checksum", "closed_q <= 1'b1", "closed_q <= 1'b0"),
        (EVERY_STAGE, "checksum", "checksum", "result_q <= state_q", "result_q <= 32'd0"),
        (EVERY_STAGE, "crc", "checksum", "mixed = state_q ^", "mixed = state_q |"),
        (
            EVERY_STAGE,
            "frame",
            "frame",
            "sequence_q + 16'd1",
            "sequence_q + 16'd1 + (&sequence_q[1:0])",
        ),
        (EVERY_STAGE, "split", "split", "index_q - ", "index_q + "),
        (EVERY_STAGE, "pack", "pack", "filling_q <= ", "filling_q <= 8'd1 | "),
        (EVERY_STAGE, "output", "output", "skid_data_q <= ", "skid_data_q <= ~"),
        (EVERY_STAGE, "progress", "input", "? ~(intake_accept", "? open_q & ~(intake_accept"),
        (
            SERIAL,
            "channels",
            "history",
            "read_address = past_next_slot",
            "read_address = past_slot_q",
        ),
        (SERIAL, "choose_k", "choose_k", "{down, up | down, down}", "{down, up, down}"),
        (SERIAL, "pack", "pack", "needs_room & ~full_q", "needs_room"),
        (BLOCK, "apb", "bus", "WATERMARK_LIMIT = 4'd12", "WATERMARK_LIMIT = 4'd13"),
        (
            BLOCK,
            "clears",
            "bus_reset",
            "commands_q <= asked_q",
            "commands_q <= asked_q | ~commands_q",
        ),
        (BLOCK, "crossing", "fifo_write", "ALL_BUT_ONE = 4'd11", "ALL_BUT_ONE = 4'd12"),
    ] {
        if has_tool("yosys") {
            let found = prove(config, &[theorem], &[(file, right, wrong)]).remove(0);
            if found.verdict != Verdict::Failed || !found.detail.contains(" fails ") {
                missed.push((wrong, found));
            }
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}

/// With `tready` tied low, nothing can go wrong, and nothing happens.
#[test]
fn a_cover_shows_that_a_proof_is_vacuous() {
    if has_tool("yosys") {
        let found = prove(
            "width = 4",
            &["intake"],
            &[("input", "codec_ready = ", "codec_ready = 1'b0 & ")],
        )
        .remove(0);
        assert!(
            found.verdict == Verdict::Open && found.detail.contains("is not reached"),
            "{found:?}"
        );
    }
}

#[test]
fn the_equivalence_finds_each_kind_of_edit_and_passes_harmless_ones() {
    let config = "width = 4\nout-width = 8\nescape = 3\ninput-fifo = 3";
    let last = "assign m_axis_tlast = output_last_q;";
    let in_simulation =
        format!("`ifdef SYNTHESIS\n{last}\n`else\nassign m_axis_tlast = ~output_last_q;\n`endif");
    let in_one_tool = format!("`ifndef VERILATOR\n{last}\n`endif");
    let late = "reg [39:0] age = 0;\nalways @(posedge aclk) age <= age + 1;\nassign m_axis_tlast = output_last_q | &age;";
    for (edit, detail) in [
        (
            ("core", last, "assign m_axis_tlast = output_last_q ^ (output_data_q == 8'hA5);"),
            "m_axis_tlast differs",
        ),
        (("core", last, "assign m_axis_tlast = output_last_q | 1'bx;"), "m_axis_tlast differs"),
        (("core", last, late), "no partner of its name and width: age"),
        (("core", last, &in_simulation), "m_axis_tlast differs"),
        (("core", last, &in_one_tool), "depend on the tool"),
        (("core", last, "assign"), "syntax error"),
        (
            ("core", ".aclk(aclk)", ".aclk(aclk & s_axis_tvalid)"),
            "a clock that does not go straight",
        ),
        (("output", "posedge aclk", "negedge aclk"), "differs"),
        (("ram", "<= write_data", "<= write_data ^ (write_address == 2)"), "words[2] differs"),
    ] {
        let findings =
            if has_tool("yosys") { prove(config, &["equivalence"], &[edit]) } else { return };
        assert!(
            findings[0].verdict == Verdict::Failed && findings[0].detail.contains(detail),
            "{edit:?}: {findings:?}"
        );
    }
    let harmless = [
        ("output", "m_axis_tready | ~valid_q", "!(valid_q && !m_axis_tready) /* the same */"),
        ("intake", "ends_packet", "is_last"),
        ("core", ".ends_packet(", ".is_last("),
    ];
    let framed = &format!("{config}\nframing = 'crc'");
    let findings = prove(framed, &["equivalence", "intake", "output"], &harmless);
    assert!(findings.iter().all(|finding| finding.verdict == Verdict::Proved), "{findings:#?}");
    assert!(
        findings[1].detail.contains("on the reference")
            && !findings[2].detail.contains("reference")
    );
}

#[test]
fn every_statement_finds_its_signals_and_every_core_has_a_narrow_twin() {
    let mut missing = std::collections::BTreeMap::new();
    for seed in 0..120 {
        let config = [specs::rice, specs::rice, specs::ccsds121, specs::lidar, specs::controlled]
            [seed as usize % 5](seed);
        let spec = Spec::from_toml(&config).unwrap();
        let theorems = Theorems::new(&core(&config));
        let list =
            &theorems.files().iter().find(|file| file.path == "proof/theorems.sh").unwrap().text;
        assert!(list.contains("\ntheorem pack "), "{config}");
        missing.extend(
            list.lines()
                .filter(|line| line.contains("has no signal"))
                .map(|line| (line.to_owned(), config.clone())),
        );
        match Proof::new(&spec, Property::Identity).unwrap() {
            Some(proof) => assert!(
                ["width = 2;", "width = 3;"].iter().any(|width| proof.claim().contains(width)),
                "{config}"
            ),
            None => assert!(Core::decoder(&spec).unwrap().is_none()),
        }
    }
    assert!(missing.is_empty(), "{missing:#?}");
}

#[test]
fn the_assertions_of_a_small_core_hold_for_any_number_of_clocks() {
    for config in
        ["serial = true\nwidth = 4\nreset = 'async'", "codec = 'edc'\npacket = 4\nwidth = 6"]
    {
        let Some(proof) = proof(config, Property::Assertions) else { return };
        assert_eq!(proof.attempt().unwrap(), Ok(Method::Induction), "{config}");
    }
}

#[test]
fn the_identity_holds_for_a_core_with_short_packets() {
    let Some(proof) = proof("packet = 2\nwidth = 2", Property::Identity) else { return };
    assert_eq!(proof.run().unwrap(), None);
}

#[test]
fn a_planted_fault_fails_each_property() {
    use Property::*;
    let narrow = "out-width = 8";
    for (config, property, file, right, wrong, verdict) in [
        (
            narrow,
            StreamRules,
            "core",
            "& output_valid_q;",
            "& output_valid_q & m_axis_tready;",
            "offered_at_once",
        ),
        (narrow, NoOverflow, "pack", "& after[3]", "& after[3] & after[0]", "fails"),
        (
            "",
            Assertions,
            "code",
            "ESCAPE_BITS = 6'd32",
            "ESCAPE_BITS = 6'd9",
            "code_fits_its_length",
        ),
        (
            "",
            Assertions,
            "input",
            "? ~(intake_accept",
            "? 1'b1 | ~(intake_accept",
            "end_mark_has_its_place",
        ),
        ("", Identity, "decoder_unmap", " - ", " + ", "the_samples_are_right"),
        ("preset = 'ecg'", Identity, "decoder_choose_k", " - ", " + ", "the_samples_are_right"),
    ] {
        let Some(mut proof) = proof(config, property) else { return };
        edit(&mut proof.sources, file, right, wrong);
        let failure = proof.run().unwrap().unwrap_or_default();
        assert!(failure.contains(verdict), "{wrong}: {failure}");
    }
}
