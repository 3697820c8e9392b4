import type { Language } from '#domain';

// The translations are a language model's. No speaker has checked them.

interface Phrases {
  recall: (from: string, to: string) => string;
  wait: (from: string, to: string) => string;
  goOn: (to: string) => string;
  leg: (from: string, to: string) => string;
  detour: string;
  noDetour: string;
  load: (place: string) => string;
  unload: (place: string) => string;
  arrival: string;
  loading: string;
  was: string;
  unknownTime: string;
  nothing: string;
  new: string;
  changed: string;
  cancelled: string;
  same: string;
  comma: string;
  colon: string;
}

export const PHRASES: Record<Language, Phrases> = {
  en: {
    recall: (from, to) => `TURN BACK. Do not go on to ${to}. Return to ${from} with what you have aboard.`,
    wait: (from, to) => `WAIT. The way from ${from} to ${to} is closed. Stop in a safe place until it reopens.`,
    goOn: (to) => `GO ON to ${to}. The order to turn back or wait no longer holds.`,
    leg: (from, to) => `from ${from} to ${to}`,
    detour: 'Take the detour',
    noDetour: 'Take the usual way, not the detour',
    load: (place) => `Load at ${place}`,
    unload: (place) => `Unload at ${place}`,
    arrival: 'cargo arrives',
    loading: 'cargo to be loaded',
    was: 'was',
    unknownTime: 'time not known',
    nothing: 'nothing',
    new: 'New',
    changed: 'Changed',
    cancelled: 'CANCELLED',
    same: 'As before',
    comma: ', ',
    colon: ': ',
  },
  fr: {
    recall: (from, to) => `FAITES DEMI-TOUR. Ne continuez pas vers ${to}. Retournez à ${from} avec votre chargement.`,
    wait: (from, to) =>
      `ATTENDEZ. Le passage entre ${from} et ${to} est fermé. Arrêtez-vous en lieu sûr jusqu’à sa réouverture.`,
    goOn: (to) => `CONTINUEZ vers ${to}. L’ordre de faire demi-tour ou d’attendre est levé.`,
    leg: (from, to) => `départ de ${from} vers ${to}`,
    detour: 'Prenez la déviation',
    noDetour: 'Prenez l’itinéraire habituel, sans déviation',
    load: (place) => `Chargez à ${place}`,
    unload: (place) => `Déchargez à ${place}`,
    arrival: 'arrivée de marchandises',
    loading: 'marchandises à charger',
    was: 'auparavant',
    unknownTime: 'heure inconnue',
    nothing: 'rien',
    new: 'Nouveau',
    changed: 'Modifié',
    cancelled: 'ANNULÉ',
    same: 'Inchangé',
    comma: ', ',
    colon: ' : ',
  },
  es: {
    recall: (from, to) => `DÉ LA VUELTA. No siga hacia ${to}. Regrese a ${from} con la carga que lleve.`,
    wait: (from, to) =>
      `ESPERE. El paso de ${from} a ${to} está cerrado. Deténgase en un lugar seguro hasta que se reabra.`,
    goOn: (to) => `SIGA hacia ${to}. La orden de regresar o esperar queda anulada.`,
    leg: (from, to) => `de ${from} a ${to}`,
    detour: 'Tome el desvío',
    noDetour: 'Tome la ruta habitual, no el desvío',
    load: (place) => `Cargue en ${place}`,
    unload: (place) => `Descargue en ${place}`,
    arrival: 'llega carga',
    loading: 'carga por despachar',
    was: 'antes',
    unknownTime: 'hora desconocida',
    nothing: 'nada',
    new: 'Nuevo',
    changed: 'Cambio',
    cancelled: 'CANCELADO',
    same: 'Sin cambios',
    comma: ', ',
    colon: ': ',
  },
  pt: {
    recall: (from, to) => `VOLTE PARA TRÁS. Não siga para ${to}. Regresse a ${from} com a carga que leva.`,
    wait: (from, to) => `AGUARDE. O caminho de ${from} para ${to} está fechado. Pare em local seguro até que reabra.`,
    goOn: (to) => `SIGA para ${to}. A ordem de voltar ou aguardar foi anulada.`,
    leg: (from, to) => `de ${from} para ${to}`,
    detour: 'Siga pelo desvio',
    noDetour: 'Siga pelo caminho habitual, não pelo desvio',
    load: (place) => `Carregue em ${place}`,
    unload: (place) => `Descarregue em ${place}`,
    arrival: 'chegada de carga',
    loading: 'carga a expedir',
    was: 'antes',
    unknownTime: 'hora desconhecida',
    nothing: 'nada',
    new: 'Novo',
    changed: 'Alterado',
    cancelled: 'CANCELADO',
    same: 'Sem alteração',
    comma: ', ',
    colon: ': ',
  },
  // A Turkish suffix follows the vowels of its word, so it goes on a fixed word after the name.
  tr: {
    recall: (from, to) => `GERİ DÖNÜN. ${to} yönüne devam etmeyin. Yükünüzle birlikte ${from} noktasına dönün.`,
    wait: (from, to) => `BEKLEYİN. ${from} ile ${to} arasındaki yol kapalı. Açılana kadar güvenli bir yerde durun.`,
    goOn: (to) => `DEVAM EDİN, ${to} yönüne gidin. Geri dönme veya bekleme talimatı kaldırıldı.`,
    leg: (from, to) => `${from} noktasından ${to} noktasına`,
    detour: 'Alternatif güzergâhı kullanın',
    noDetour: 'Alternatif yerine normal güzergâhı kullanın',
    load: (place) => `${place} noktasında yükleyin`,
    unload: (place) => `${place} noktasında boşaltın`,
    arrival: 'gelecek yük',
    loading: 'yüklenecek yük',
    was: 'önceki',
    unknownTime: 'saat belli değil',
    nothing: 'yok',
    new: 'Yeni',
    changed: 'Değişti',
    cancelled: 'İPTAL',
    same: 'Değişmedi',
    comma: ', ',
    colon: ': ',
  },
  ar: {
    recall: (from, to) => `ارجع. لا تواصل السير إلى ${to}. عُد إلى ${from} بالحمولة التي معك.`,
    wait: (from, to) => `انتظر. الطريق من ${from} إلى ${to} مغلق. توقف في مكان آمن حتى يُعاد فتحه.`,
    goOn: (to) => `واصل السير إلى ${to}. أُلغي أمر الرجوع أو الانتظار.`,
    leg: (from, to) => `من ${from} إلى ${to}`,
    detour: 'اسلك الطريق البديل',
    noDetour: 'اسلك الطريق المعتاد لا البديل',
    load: (place) => `حمّل في ${place}`,
    unload: (place) => `فرّغ في ${place}`,
    arrival: 'وصول شحنة',
    loading: 'شحنة للتحميل',
    was: 'سابقًا',
    unknownTime: 'الوقت غير معروف',
    nothing: 'لا شيء',
    new: 'جديد',
    changed: 'تعديل',
    cancelled: 'إلغاء',
    same: 'بلا تغيير',
    comma: '، ',
    colon: ': ',
  },
};
