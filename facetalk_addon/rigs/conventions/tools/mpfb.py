"""MPFB and MakeHuman: the Microsoft-style visemes, the expression units and the default rig."""

from ...convention import Convention, both_sides

MPFB = Convention(
    "MPFB",
    visemes={
        "aa_ah_ax_01": "ae", "aa_02": "aa", "ao_03": "oh", "ey_eh_uh_04": "eh", "er_05": "er",
        "y_iy_ih_ix_06": "ee", "w_uw_07": "oo", "r_13": "rr", "l_14": "ll", "s_z_15": "ss",
        "sh_ch_jh_zh_16": "ch", "th_dh_17": "th", "f_v_18": "ff", "d_t_n_19": "dd",
        "k_g_ng_20": "kk", "p_b_m_21": "pp",
    },
    shapes={
        "mouth-pursing": "mouthPucker",
        "mouth-protusion": "mouthFunnel",
        "mouth-compression": "mouthPress",
        "mouth-retraction": "mouthStretch",
        "mouth-corner-puller": "mouthSmile",
        "mouth-depression": "mouthFrown",
        **both_sides({
            "eye-{side}-closure": "eyeBlink{Side}",
            "eye-{side}-opened-up": "eyeWide{Side}",
            "eye-{side}-slit": "eyeSquint{Side}",
            "eyebrows-{side}-up": "browOuterUp{Side}",
            "eyebrows-{side}-inner-up": "browInnerUp",
            "eyebrows-{side}-down": "browDown{Side}",
        }),
    },
    bones={
        "head": "head",
        "neck01": "neck",
        "jaw": "jaw",
        **both_sides({
            "eye.{S}": "eye_{side}",
            "orbicularis03.{S}": "upper_lid_{side}",
            "orbicularis04.{S}": "lower_lid_{side}",
            "oculi01.{S}": "inner_brow_{side}",
            "levator05.{S}": "lip_corner_{side}",
        }),
    },
)  # fmt: skip
