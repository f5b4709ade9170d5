export const maxLogoBytes = 8192
const maxLogoPixels = 128

interface Picture {
  type: string
  width: number
  height: number
}

const pngStart = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0, 0, 0, 13, 0x49, 0x48, 0x44, 0x52]

function readPng(bytes: Uint8Array, view: DataView): Picture | undefined {
  if (bytes.length < 24 || pngStart.some((byte, index) => bytes[index] !== byte)) return undefined
  return { type: 'image/png', width: view.getUint32(16), height: view.getUint32(20) }
}

/** Walks the segments to the frame header. Only tables and notes may come before it. */
function readJpeg(bytes: Uint8Array, view: DataView): Picture | undefined {
  if (bytes[0] !== 0xff || bytes[1] !== 0xd8) return undefined
  for (let at = 2; at + 9 <= bytes.length; at += 2 + view.getUint16(at + 2)) {
    const marker = view.getUint16(at)
    if (marker >= 0xffc0 && marker <= 0xffc2) {
      return { type: 'image/jpeg', width: view.getUint16(at + 7), height: view.getUint16(at + 5) }
    }
    if (marker >> 4 !== 0xffe && ![0xffc4, 0xffdb, 0xffdd, 0xfffe].includes(marker)) return undefined
  }
  return undefined
}

/** A `data:` URL, if the bytes are a PNG or JPEG within the limits. A few bytes can claim a huge picture. */
export function logoUrl(bytes: Uint8Array): string | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const picture = bytes.length <= maxLogoBytes ? (readPng(bytes, view) ?? readJpeg(bytes, view)) : undefined
  if (!picture || [picture.width, picture.height].some((side) => side < 1 || side > maxLogoPixels)) return undefined
  return `data:${picture.type};base64,${btoa(String.fromCharCode(...bytes))}`
}
