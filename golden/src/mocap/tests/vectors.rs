//! Streams that every later version must still write and read.

use super::{AMC, ASF, AppParams, BVH, bvh_of, mode, round_trip};

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn amc_in_the_default_mode() {
    assert_eq!(
        hex(&round_trip(&mode("best"), AMC, Some(ASF))),
        "010000060001000ffe93bb33d47de78214d9db3868a38748d96c1e364414c561b38517c70d5b0666\
         4d121b063f062c8a224bd715b7ec5c8f5aa68d1bf208ce52a57042abfc744180fbd9b5be16c51538\
         c38bbee4df1605e3848949a9e234f2e4ee0d79ad8e44176c3bf6c01b2d5be575410603"
    );
}

#[test]
fn amc_in_the_papers_mode() {
    let params = AppParams::new(None, Some("k4"), Some(2)).unwrap();
    assert_eq!(
        hex(&round_trip(&params, AMC, Some(ASF))),
        "0100000601030002fe93b0482719a39f8b910376433a66030bdffebf40d31e76fce99d24c61cf511\
         0908b95665068bf9da46b436defb5d20d9e1ed58b00975bb49f41e855ae28973763ff682b05a61ea\
         5dcd49a17d87dde80920cf9d734b737d2d8a6b8525ed31e3cb4cf90b7c8acb07d9e549a40503"
    );
}

#[test]
fn bvh_in_the_baseline() {
    assert_eq!(
        hex(&round_trip(&mode("baseline"), BVH, None)),
        "010100030201000ffdee155697d19bec01f88dde5f3ec54191ad14b5a32bf7dd100598a832ff08a2\
         768b0b21523add3ddfc0a019bcda50667716cb06e9400efc9e5a0ef5f6e8232d1ebdfc34ad922df7\
         611c82d8ce4bb73562dfed3c850bb865eb860597f70cf634ddba76531807e2c6928385cad96b74d1\
         617729ab1f89ca6750abc8ee0b4218bf84d97936cd58a2a560813076e4ccc2c3b1b300eff13e2ffd\
         58352c54273d619f82dde9f309cf0103"
    );
}

/// Long enough for every adaptive part to act, and so to show a machine that rounds otherwise.
#[test]
fn a_long_swing_in_the_default_mode() {
    let (mut angle, mut speed) = (30.0_f64, 0.0);
    let rows = (0..400).map(|frame| {
        speed -= angle / 100.0;
        angle += speed;
        let noise = f64::from(frame * frame % 23 - 11) * 1.1e-15;
        let mut row = [angle, -angle, speed, angle * speed, noise, angle / 3.0]
            .map(|x| format!("{x:.5e}"))
            .to_vec();
        row.push(format!("{:.2}", angle + speed));
        row
    });
    let stream = round_trip(&mode("best"), bvh_of(&Vec::from_iter(rows)), None);
    assert_eq!((stream.len(), crc32fast::hash(&stream)), (1353, 3358610466));
}
