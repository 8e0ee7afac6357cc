-- { postsConnection(orderBy: [{ publishedAt: ASC }], first: 3) { totalCount nodes { title } pageInfo { hasNextPage endCursor } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce((+ (select count(*) from "public"."posts" t1 where t1."deleted_at" is null))::text, 'null'),
    '[' || array_to_string(array(select concat_ws(
        ',', coalesce(to_json(t2."title"::text)::text, 'null'), coalesce(to_json(t2."published_at")::text, 'null'),
        coalesce('"' || (+ t2."id")::text || '"', 'null'))
      from "public"."posts" t2
      where t2."deleted_at" is null
      order by t2."published_at" nulls last, t2."id" limit 4),
     ',') || ']') as v
  offset 0) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4), coalesce((select count(*) from `posts` t1 where t1.`deleted_at` is null), 'null'), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if(p3.c2 is null, 'null', json_quote(convert(p3.c2 using utf8mb4))), ',',
         coalesce(concat('"', p3.c3, '"'), 'null'), ',', coalesce(concat('"', p3.c4, '"'), 'null')),
        ',')
       order by p3.c0 is null, p3.c0, p3.c1 separator ''),
      ''),
     count(*), ']')
   from (
     select t2.`published_at` as c0, t2.`id` as c1, t2.`title` as c2, t2.`published_at` as c3, t2.`id` as c4
     from `posts` t2
     where t2.`deleted_at` is null
     order by t2.`published_at` is null, t2.`published_at`, t2.`id` limit 4) p3)) as v;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4), coalesce((select count(*) from `posts` t1 where t1.`deleted_at` is null), 'null'), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (p3.c2 is null, 'null', json_quote(convert (p3.c2 using utf8mb4))), ',',
         coalesce(concat('"', p3.c3, '"'), 'null'), ',', coalesce(concat('"', p3.c4, '"'), 'null')),
        ',')
       order by p3.c0 is null, p3.c0, p3.c1 separator ''),
      ''),
     count(*), ']')
   from (
     select t2.`published_at` as c0, t2.`id` as c1, t2.`title` as c2, t2.`published_at` as c3, t2.`id` as c4
     from `posts` t2
     where t2.`deleted_at` is null
     order by t2.`published_at` is null, t2.`published_at`, t2.`id` limit 4) p3)) as v;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote((select count(*) from "posts" t1 where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null)),
    (select '[' || coalesce(group_concat(concat_ws (
         ',', json_quote(cast(p3.c2 as text)),
         json_quote(coalesce(
           case
            when typeof(p3.c3) = 'text' then strftime('%Y-%m-%dT%H:%M:%S', p3.c3) || case
             when instr(p3.c3, '.') then substr(printf('%.6f', min(cast(substr(p3.c3, instr(p3.c3, '.')) as real), 0.999999)), 2)
             else '.000000'
            end else strftime('%Y-%m-%dT%H:%M:%f', case when abs(p3.c3) > 1e11 then p3.c3 / 1000.0 else p3.c3 end, 'auto') || '000'
           end, p3.c3)),
         json_quote(cast(p3.c4 as text))),
        ','
        order by p3.c0 nulls last, p3.c1),
       '') || ']'
     from (select coalesce(
         case
          when typeof(t2."published_at") = 'text' then strftime('%Y-%m-%dT%H:%M:%S', t2."published_at") || case
           when instr(t2."published_at", '.') then substr(
            printf('%.6f', min(cast(substr(t2."published_at", instr(t2."published_at", '.')) as real), 0.999999)), 2)
           else '.000000'
          end
          else strftime(
           '%Y-%m-%dT%H:%M:%f', case when abs(t2."published_at") > 1e11 then t2."published_at" / 1000.0 else t2."published_at" end, 'auto'
          ) || '000'
         end, t2."published_at") as c0,
        t2."id" as c1, t2."title" as c2, t2."published_at" as c3, t2."id" as c4
       from "posts" t2
       where (random() & 255 or joinery_tick (t2."id")) and t2."deleted_at" is null
       order by coalesce(
         case
          when typeof(t2."published_at") = 'text' then strftime('%Y-%m-%dT%H:%M:%S', t2."published_at") || case
           when instr(t2."published_at", '.') then substr(
            printf('%.6f', min(cast(substr(t2."published_at", instr(t2."published_at", '.')) as real), 0.999999)), 2)
           else '.000000'
          end
          else strftime(
           '%Y-%m-%dT%H:%M:%f', case when abs(t2."published_at") > 1e11 then t2."published_at" / 1000.0 else t2."published_at" end, 'auto'
          ) || '000'
         end, t2."published_at") nulls last,
        t2."id"
       limit 4) p3)) as v
  limit -1 offset 0) r;
